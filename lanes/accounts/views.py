from typing import Any

from django.contrib.auth.views import LoginView

from lanes.accounts.forms import SignInForm
from lanes.accounts.models import User


class SignInView(LoginView):
    form_class = SignInForm
    template_name = "accounts/sign_in.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(no_accounts=not User.objects.exists(), **kwargs)
