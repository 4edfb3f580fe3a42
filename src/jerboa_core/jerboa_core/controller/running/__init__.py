"""The paper's flight and stance laws, and the plan for each hop."""
