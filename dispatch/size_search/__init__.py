"""The search for the best sizes: relaxations propose and prove, and the true model operates."""
