from kwls.text.wording import nearest

MANY = [
    f"{start}{number}{end}" for number in range(400) for start, end in (("left", "up"), ("right", "down"))
]


def test_a_slip_is_found_among_very_many_names():
    for slip in ("rihgt123down", "xight123down", "right123dwon", "right123dow", "RIGHT123DOWN"):
        assert nearest(slip, MANY) == nearest(slip, reversed(MANY)) == "right123down"
    assert nearest("middle", MANY) is None
