"""The atlas of gaits: the paper's figures and table computed afresh, and the reachable map."""
