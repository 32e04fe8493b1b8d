import shutil

import pytest
from playwright.sync_api import Error, sync_playwright


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        try:
            # With no Chromium on the path, Playwright looks for its own.
            chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        except Error as error:
            if shutil.which("chromium"):
                raise
            pytest.skip(
                f"no Chromium: install it, or run `playwright install chromium` ({error.message[:60]})"
            )
        yield chromium
        chromium.close()
