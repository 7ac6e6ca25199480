"""The app behind HTTPS, with nginx on loopback configured as the operator's guide says."""

import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from tests.harness import Nginx, Service
from tests.harness.cluster import guides_nginx
from tests.harness.steps import PASSWORD


@pytest.fixture(params=["UNSWAP_PUBLIC_URL", "the proxy's headers alone"])
def proxied(request, tmp_path):
    """A service whose `url` is that of the proxy."""
    if not Nginx.installed() or shutil.which("openssl") is None:
        pytest.skip("needs the system packages nginx and openssl")
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout key.pem -out fullchain.pem"
    subprocess.run(certify.split(), cwd=tmp_path, check=True, capture_output=True)
    service = Service(tmp_path, worker=False)

    def configure(port):
        ours = {"listen 443": f"listen 127.0.0.1:{port}", "/etc/ssl/unswap": str(tmp_path)}
        return guides_nginx(1, ours | {"http://127.0.0.1:8000": service.url})

    with Nginx(configure) as proxy:
        site = f"https://127.0.0.1:{proxy.port}"
        service.env |= {request.param: site} if request.param.isupper() else {}
        with service:
            service.url = site
            yield service


def test_signing_in_cookies_and_links_work_over_https(proxied, open_page):
    lead = open_page(proxied.token, proxied, ignore_https_errors=True)
    (cookie,) = lead.context.cookies()
    assert (cookie["secure"], cookie["httpOnly"], cookie["sameSite"]) == (True, True, "Strict")
    lead.get_by_role("link", name="People").click()
    lead.get_by_role("button", name="Create link").click()
    invitation = lead.get_by_label("Invitation link").input_value()
    assert invitation.startswith(f"{proxied.url}/#/invite/")

    guest = open_page(server=proxied, ignore_https_errors=True)
    guest.goto(invitation)
    guest.get_by_label("Username").fill("guest")
    guest.get_by_label("Password").fill(PASSWORD)
    guest.get_by_role("button", name="Join").click()
    guest.get_by_title("Account").click()
    guest.get_by_role("button", name="Sign out").click()
    expect(guest.get_by_role("heading", name="Sign in")).to_be_visible()
    assert guest.context.cookies() == []

    guest.get_by_label("Username").fill("guest")
    guest.get_by_label("Password").fill(PASSWORD)
    guest.get_by_role("button", name="Sign in").click()
    expect(guest.get_by_title("Account")).to_have_text("guest")
    assert [cookie["secure"] for cookie in guest.context.cookies()] == [True]
    for page in (lead, guest):
        page.goto("about:blank")
