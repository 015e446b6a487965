"""What a search needs to judge a find: envelopes, points, the score and the ceiling."""
