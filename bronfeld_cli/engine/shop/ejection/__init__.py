"""Our own search for any goal, rule and limit: needs are covered, and rooms may overflow."""
