"""The paper's vocabulary, used by every search: estimates, the classes A to D, P and Q."""
