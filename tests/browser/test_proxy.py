"""The app behind HTTPS, with nginx on loopback configured as the operator's guide says."""

import re
import shutil
import socket
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.harness import Service, free_port, wait_until
from tests.harness.steps import PASSWORD

GUIDE = Path(__file__).parents[2] / "docs/operations.md"
TEMPORARY = "".join(f"{kind}_temp_path temp;" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))


def configuration(folder, port, upstream):
    server = re.search(r"```nginx\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.DOTALL)[1]
    for example, ours in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "/etc/ssl/unswap": str(folder),
        "http://127.0.0.1:8000": upstream,
    }.items():
        assert example in server
        server = server.replace(example, ours)
    return f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ access_log off; {TEMPORARY} {server} }}"


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(params=["UNSWAP_PUBLIC_URL", "the proxy's headers alone"])
def proxied(request, tmp_path):
    """A service whose `url` is that of the proxy."""
    nginx = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
    if nginx is None or shutil.which("openssl") is None:
        pytest.skip("needs the system packages nginx and openssl")
    certify = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout key.pem -out fullchain.pem"
    subprocess.run(certify.split(), cwd=tmp_path, check=True, capture_output=True)
    port = free_port()
    site = f"https://127.0.0.1:{port}"
    with Service(tmp_path, worker=False, env={request.param: site} if request.param.isupper() else {}) as service:
        (tmp_path / "nginx.conf").write_text(configuration(tmp_path, port, service.url))
        with subprocess.Popen([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"]) as proxy:
            try:
                wait_until(lambda: proxy.poll() is not None or listening(port))
                assert proxy.poll() is None
                service.url = site
                yield service
            finally:
                proxy.terminate()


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
