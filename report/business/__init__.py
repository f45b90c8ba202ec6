"""What a utility's board asks for: the financing, the reasons for each plant, and the tables for its plan."""
