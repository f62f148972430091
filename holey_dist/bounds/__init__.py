"""What the facts about a piece add up to."""
