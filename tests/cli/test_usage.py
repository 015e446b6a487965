def test_help_and_usage_keep_their_codes(hppda):
    assert [hppda(*line).code for line in ([], ["--version"], ["search", "--help"])] == [0, 0, 0]
    assert [hppda(*line).code for line in (["nonsense"], ["search", 8])] == [2, 2]
