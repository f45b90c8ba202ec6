"""Who pays for a design and when: loans, equity, income tax, and the price of heat that covers them."""
