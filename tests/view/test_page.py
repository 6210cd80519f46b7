import base64
import os
import shutil
import subprocess

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.actions.wheel_input import ScrollOrigin
from selenium.webdriver.support.ui import Select, WebDriverWait

PIXELS = """
const picture = document.getElementById("picture"), canvas = document.createElement("canvas");
[canvas.width, canvas.height] = [picture.naturalWidth, picture.naturalHeight];
canvas.getContext("2d").drawImage(picture, 0, 0);
return canvas.toDataURL();
"""


class Page:
    def __init__(self, browser):
        self.browser = browser
        self.shown = None

    def __getitem__(self, name):
        return self.browser.find_element("id", name)

    def until(self, holds):
        WebDriverWait(self.browser, 120, 0.05).until(lambda _: holds())

    def pixels(self):
        return self.browser.execute_script(PIXELS)

    def next_picture(self):
        """Waits for a clear picture that is not the last one."""
        is_clear = "return document.body.dataset.clear === 'true'"
        self.until(lambda: self.browser.execute_script(is_clear) and self.pixels() != self.shown)
        self.until(lambda: self.browser.execute_script(is_clear))
        self.shown = self.pixels()
        return self["text"].get_property("value")


@pytest.fixture
def page(tmp_path):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = (
        "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    )
    for flag in [*flags.split(), "disable-sync", "window-size=1200,800"] + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument("--" + flag)
    options.add_experimental_option("prefs", {"download.default_directory": str(tmp_path / "saved")})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as browser:
        yield Page(browser)


def test_a_session_in_the_browser(start, scene, page, tmp_path):
    typed = scene.read_text()
    page.browser.get(start(scene.name).url)
    assert "--set" not in page.next_picture()
    assert page["name"].text == scene.name

    ActionChains(page.browser).drag_and_drop_by_offset(page["picture"], 90, 30).perform()
    dragged = page.next_picture()
    assert "camera.position" in dragged
    ActionChains(page.browser).scroll_from_origin(
        ScrollOrigin.from_element(page["picture"], 30, 20), 0, -200
    ).perform()
    assert page.next_picture() != dragged
    Select(page["material"]).select_by_visible_text("jade")
    assert "object.0.material=jade" in page.next_picture()
    page["iterations"].send_keys(Keys.UP)
    assert "object.0.iterations=4" in page.next_picture()
    page["headlight"].click()
    assert "camera.headlight=true" in page.next_picture()
    assert scene.read_text() == typed

    scene.write_text(typed + 'shape = "<img src=x>"\n')
    page.until(page["error"].is_displayed)
    assert f"{scene.name}:10" in page["error"].text and "<img src=x>" in page["error"].text
    assert len(page.browser.find_elements("css selector", "img, b")) == 1
    assert page.pixels() == page.shown
    # As an editor saves: under another name, which then replaces the file.
    (tmp_path / "new").write_text(typed + 'color_by = "map"\n[legend]\n')
    (tmp_path / "new").replace(scene)
    page.next_picture()
    assert not page["error"].is_displayed()

    page.browser.execute_cdp_cmd(
        "Browser.grantPermissions", {"permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]}
    )
    page["copy"].click()
    page.until(lambda: page["copy"].text == "Copied")
    command = page.browser.execute_script("return navigator.clipboard.readText()")
    assert "material=jade" in command and "camera.position" in command
    subprocess.run(command + " -q -o copy.png", shell=True, check=True)
    page["save"].click()
    page.until(lambda: list(tmp_path.glob("saved/*.png")))
    assert next(tmp_path.glob("saved/*.png")).read_bytes() == (tmp_path / "copy.png").read_bytes()

    Select(page["form"]).select_by_value("camera")
    page.until(lambda: page["text"].get_property("value").startswith("[camera]\nposition = ["))
    assert [entry for entry in page.browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_the_slider_plays_the_keyframes(start, page):
    page.browser.get(start("dive", "--size", "160x120", "--samples", "4").url)
    page.next_picture()
    assert page["limit"].is_selected() and not page["orders-row"].is_displayed()
    page["time"].send_keys(Keys.END)
    assert page.next_picture().endswith("--at 1")


def test_the_browser_shows_an_svg_as_the_png_is(page, tmp_path):
    words = "render lorenz --size 480x360 --samples 2 --set image.dpi=96 --set text.size=14 -o a.svg -o a.png"
    subprocess.run(
        ["filigree", *words.split(), "--set", "legend.label=<i>β</i>", "--set", "inset.0.zoom=3"], check=True
    )
    sources = [
        f"data:image/{kind};base64," + base64.b64encode((tmp_path / name).read_bytes()).decode()
        for kind, name in [("svg+xml", "a.svg"), ("png", "a.png")]
    ]
    script = """return Promise.all(arguments[0].map(async (src) => {
        const image = Object.assign(new Image(), { src });
        await image.decode();
        const pen = new OffscreenCanvas(image.width, image.height).getContext("2d");
        pen.drawImage(image, 0, 0);
        return Array.from(pen.getImageData(480, 0, image.width - 480, 360).data);
    }))"""
    shown, wanted = (np.array(levels) for levels in page.browser.execute_script(script, sources))
    assert np.abs(shown - wanted).mean() < 0.12 * (255 - wanted).mean()
