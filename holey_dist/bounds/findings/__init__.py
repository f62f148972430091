"""What the facts add up to for the questions that no one search answers, such as the plane."""
