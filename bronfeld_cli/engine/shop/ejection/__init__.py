"""Our own search for any goal, rule and limit: needs are covered, and resources may overflow."""
