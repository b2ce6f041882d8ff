"""One module per publisher or kind of file: bytes in, tidy tables out."""
