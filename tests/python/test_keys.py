import filigree


def test_the_legend_and_its_label_are_set_as_flags_set_them():
    scene = filigree.load("lorenz")
    for state in [True, False, None]:
        scene["legend"] = state
        scene["legend.label"] = 1.5
        scene["legend"] = True
        assert scene["legend.label"] == "1.5"
