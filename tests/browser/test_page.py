import pytest
from command import windnb


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    assert windnb("report", "demo_mast", "greensboro", "-o", folder, "-j", 2).returncode == 0
    return folder


@pytest.mark.parametrize("width", [375, 1280])
@pytest.mark.parametrize("name", ["demo_mast/report.html", "greensboro/report.html", "index.html"])
def test_a_page_needs_no_network_and_fits_the_screen(browser, reports, name, width):
    page, requests = browser.new_page(viewport={"width": width, "height": 800}, bypass_csp=True), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((reports / name).as_uri())
    assert [url for url in requests if not url.startswith("data:")] == [page.url]
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate(
        "document.images.length > 3 && [...document.images].every(image => image.naturalWidth)"
    )


def test_the_first_screen_has_the_verdict_and_the_yield(browser, reports):
    page = browser.new_page(viewport={"width": 1280, "height": 800})
    page.goto((reports / "index.html").as_uri())
    page.get_by_role("link", name="greensboro").click()
    assert "poor site" in page.locator(".verdict").inner_text()
    box = page.locator(".headline").last.bounding_box()
    assert box["y"] + box["height"] < 800
