from support.browser import browser, visit  # noqa: F401
from support.postgres import postgres  # noqa: F401
