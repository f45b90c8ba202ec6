"""Investment pathways: a study over several periods, as one plain study for each."""
