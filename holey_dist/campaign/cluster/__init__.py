"""The only code that imports Ray. `campaign.pool` is the way in."""
