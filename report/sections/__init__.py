"""What a report says, section by section. `outline` lists them."""
