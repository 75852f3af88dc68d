"""Our own search on μ when the rules concern only machines: runs fit, and needs fall short."""
