"""Letting a tablet in: it trusts the lane's certificate, and scans a code that works once."""

from collections.abc import Callable
from typing import Any

import segno
from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.http.request import split_domain_port
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import HttpResponseClientRedirect

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.evidence.values import tidy
from lanes.network import certificates
from lanes.network.addresses import is_loopback, reachable_at, with_port
from lanes.screens.models import COOKIE, MAX_NAME, accept, invite, is_paired, live_invitations
from lanes.screens.views import remember, show_code

_PLAIN_TOO = ("trust", "lane_certificate", "set_language")
_UNPAIRED_TOO = (*_PLAIN_TOO, "pair", "kiosk")


def paired_only(get_response: Callable[[HttpRequest], HttpResponseBase]) -> Callable[[HttpRequest], HttpResponseBase]:
    """Beyond this PC, a browser needs HTTPS and pairing. Else any stranger could lock accounts by guessing."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        is_here = not request.is_secure() and is_loopback(request.META.get("REMOTE_ADDR", ""))
        # A roadside device has its token, and may know no TLS.
        if is_here or settings.PLAIN_HTTP or request.path.startswith("/api/"):
            return get_response(request)
        if not request.is_secure() and request.path not in map(reverse, _PLAIN_TOO):
            return HttpResponseRedirect(f"https://{request.get_host()}{request.get_full_path()}")
        if request.path in map(reverse, _UNPAIRED_TOO):
            return get_response(request)
        if is_paired(key := request.COOKIES.get(COOKIE, "")):
            response = get_response(request)
            return remember(response, key) if request.path == reverse("sign_in") else response
        if "HX-Request" in request.headers:
            return HttpResponseClientRedirect(reverse("home"))
        return show_code(request, status=403)

    return middleware


def links(host: str, key: str) -> dict[str, str]:
    """The key is only ever sent over HTTPS, unless the lane has none."""
    scheme = "http" if settings.PLAIN_HTTP else "https"
    found = {"pair": f"{scheme}://{host}{reverse('pair', query={'key': key})}"}
    return {"trust": f"http://{host}{reverse('trust')}"} | found if has_own_authority() else found


def has_own_authority() -> bool:
    return not (settings.PLAIN_HTTP or settings.TLS_CERTIFICATE)


def hosts_for_tablets(request: HttpRequest) -> list[str]:
    if not is_loopback(split_domain_port(request.get_host())[0].strip("[]")):
        return [request.get_host()]
    return [with_port(address, request.get_port()) for address in reachable_at(settings.LISTENS_ON)]


@require_POST
@allowed(Ability.SET_UP_LANE)
def invite_tablet(request: SignedInRequest) -> HttpResponse:
    hosts, context = hosts_for_tablets(request), dict[str, Any]()
    host = chosen if (chosen := request.POST.get("host", "")) in hosts else hosts[0]
    name = split_domain_port(host)[0].strip("[]")
    if has_own_authority():
        try:
            issuer = certificates.authority(settings.DATA_FOLDER.root)
        except certificates.CertificateUnusableError as error:
            messages.error(request, str(error))
            return redirect("screens")
        context = {"fingerprint": issuer.fingerprint, "is_uncovered": not certificates.covers(issuer, name)}
    key = invite(tidy(request.POST.get("tablet", ""))[:MAX_NAME] or gettext("Tablet"))
    for step, link in links(host, key).items():
        context[step] = {"link": link, "picture": segno.make(link, error="m").svg_data_uri(border=2, omitsize=True)}
    context |= {"hosts": hosts, "host": host, "is_loopback": is_loopback(name), "tablet": request.POST.get("tablet")}
    return render(request, "pairing/invitation.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def pair(request: HttpRequest) -> HttpResponseBase:
    """It takes a tap, since a camera may open a link only to preview it."""
    key = request.GET.get("key", "")
    if is_paired(request.COOKIES.get(COOKIE, "")):
        return redirect("home")
    if request.method == "POST" and (own_key := accept(key)):
        return remember(redirect("sign_in"), own_key)
    invitation = live_invitations(key).first()
    return render(request, "pairing/pair.html", {"invitation": invitation}, status=200 if invitation else 404)


def _authority() -> certificates.Identity:
    try:
        if has_own_authority():
            return certificates.authority(settings.DATA_FOLDER.root)
    except certificates.CertificateUnusableError:
        pass  # the manager's page says why
    raise Http404


@require_safe
def trust(request: HttpRequest) -> HttpResponse:
    """It shows no fingerprint: on a page that came in the clear, one would prove nothing."""
    if not has_own_authority():
        raise Http404
    return render(request, "pairing/trust.html")


@require_safe
def certificate(request: HttpRequest) -> HttpResponse:
    """Android installs only a saved file. iPadOS installs only one that is opened."""
    saved = {"Content-Disposition": 'attachment; filename="emlane.crt"'}
    if "Android" in request.headers.get("User-Agent", "") or "Linux" in request.headers.get("User-Agent", ""):
        return HttpResponse(_authority().public_pem, "application/octet-stream", headers=saved)
    return HttpResponse(_authority().public_pem, "application/x-x509-ca-cert")
