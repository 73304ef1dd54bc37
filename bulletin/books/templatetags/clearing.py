from django import template

from regles import clearing

register = template.Library()


@register.inclusion_tag("books/clearing_note.html")
def clearing_note(book_id: str, only_if_retired: bool = False) -> dict[str, object]:
    """What is retired of this book, and the way to the page that changes it."""
    retired = clearing.retired()
    return {
        "book_id": book_id,
        "only_if_retired": only_if_retired,
        "is_retired": retired.has_book(book_id),
        "categories": sorted(retired.categories(book_id)),
    }
