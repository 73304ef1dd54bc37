from scripts.translations import problems


def test_every_text_has_one_french_translation_with_the_same_figures():
    assert problems() == []
