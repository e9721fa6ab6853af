import pytest

from scheduler.protocol.addresses import read_mailbox


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        ("Mette@Blåbær.example", "mette@xn--blbr-roah.example"),
        ("mette@bla\u030abær.example", "mette@xn--blbr-roah.example"),
        ("mette@xn--blbr-roah.example", "mette@xn--blbr-roah.example"),
        ("jo@straße.example", "jo@xn--strae-oqa.example"),
    ],
)
def test_every_spelling_of_a_domain_is_the_same_address(written, kept):
    assert read_mailbox(written) == kept


@pytest.mark.parametrize(
    ("written", "told"),
    [("søren@example.org", "before the @"), ("a@blå bær.example", "not an e-mail"), ("blåbær", "not an e-mail")],
)
def test_what_no_server_would_take_is_refused(written, told):
    with pytest.raises(ValueError, match=told):
        read_mailbox(written)
