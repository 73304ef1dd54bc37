"""What a browser would send for a form that it was shown."""

from lxml import html


def as_drawn(client, page):
    """The values of the page's last form. `page` is an address or a response."""
    response = client.get(page) if isinstance(page, str) else page
    values = {}
    for name, value in html.fromstring(response.text).forms[-1].form_values():
        values.setdefault(name, []).append(value or "")
    return values
