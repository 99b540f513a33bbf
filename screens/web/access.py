"""Who may come in. Trainees need the token, if there is one; the desk always needs its own key."""

import hmac
import ipaddress
import secrets

from aiohttp import web
from aiohttp.typedefs import Handler

DESK = "/desk"


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Access:
    def __init__(self, token: str | None) -> None:
        self._token, self.desk_key = token, secrets.token_urlsafe(16)

    async def admit(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        # Without these two, any page open in the same browser could drive a cab.
        if request.headers.get("Origin", f"//{request.host}").partition("//")[2] != request.host:
            raise web.HTTPForbidden(text="This request came from another site.")
        if self._token is None and not is_loopback(request.url.host or ""):
            raise web.HTTPForbidden(text="Use this machine's loopback address.")
        at_the_desk = request.path.startswith(DESK)
        name, secret = ("key", self.desk_key) if at_the_desk else ("token", self._token)
        if secret is None or request.path.startswith("/static/"):
            return await handler(request)
        if _same(request.query.get(name), secret):
            onward = web.HTTPSeeOther(request.path)  # so that it does not stay in the address bar
            path = DESK if at_the_desk else "/"
            onward.set_cookie(f"headend_{name}", secret, httponly=True, samesite="Lax", path=path)
            raise onward
        if not _same(request.cookies.get(f"headend_{name}"), secret):
            raise web.HTTPForbidden(
                text=f"Open the whole address that you were given, with its {name}."
            )
        return await handler(request)


def _same(given: str | None, secret: str) -> bool:
    return hmac.compare_digest((given or "").encode(errors="replace"), secret.encode())
