from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext, gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from lanes.accounts.access import Ability, SignedInRequest, allowed
from lanes.evidence.values import tidy
from lanes.screens.models import COOKIE, Screen, digest_of, introduce, is_paired, paired_screens, unpaired_screens
from lanes.screens.prompts import words_for_screens

_COOKIE_AGE_S = 400 * 86400  # the most that a browser allows; it is renewed on each load


class PairingForm(forms.Form):
    code = forms.CharField(
        label=gettext_lazy("Code on the screen"), max_length=20, widget=forms.TextInput({"inputmode": "numeric"})
    )
    name = forms.CharField(label=gettext_lazy("Name of the screen"), max_length=40, required=False)

    def clean_code(self) -> Screen:
        screen = unpaired_screens().filter(code=tidy(self.cleaned_data["code"]).replace(" ", "")).first()
        if not screen:
            raise forms.ValidationError(gettext("No screen is showing this code. A code lasts ten minutes."))
        return screen


def remember(response: HttpResponseBase, key: str) -> HttpResponseBase:
    response.set_cookie(COOKIE, key, max_age=_COOKIE_AGE_S, secure=True, httponly=True, samesite="Lax")
    return response


def show_code(request: HttpRequest, status: int = 200) -> HttpResponseBase:
    key = request.COOKIES.get(COOKIE, "")
    if not (screen := unpaired_screens().filter(key_digest=digest_of(key)).first()):
        key, screen = introduce()
    response = render(request, "kiosk/pairing.html", {"code": f"{screen.code[:3]} {screen.code[3:]}"}, status=status)
    response["Refresh"] = "3"
    return remember(response, key)


@require_safe
def kiosk(request: HttpRequest) -> HttpResponseBase:
    if is_paired(linked_key := request.GET.get("key", "")):
        return remember(HttpResponse(status=302, headers={"Location": request.path}), linked_key)
    if is_paired(key := request.COOKIES.get(COOKIE, "")):
        return remember(render(request, "kiosk/kiosk.html", {"words": words_for_screens()}), key)
    return show_code(request)


@allowed(Ability.SET_UP_LANE)
def screens(request: SignedInRequest) -> HttpResponse:
    form = PairingForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        screen = form.cleaned_data["code"]
        screen.name, screen.paired_at = form.cleaned_data["name"], timezone.now()
        screen.save()
        messages.success(request, gettext("The screen is paired."))
        return redirect("screens")
    return render(request, "manage/screens.html", {"form": form, "screens": paired_screens()})


@require_POST
@allowed(Ability.SET_UP_LANE)
def unpair(request: SignedInRequest, screen_id: int) -> HttpResponse:
    Screen.objects.filter(id=screen_id).delete()
    return redirect("screens")
