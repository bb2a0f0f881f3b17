"""Settings, all from the environment. docs/deployment.md lists the variables."""

from datetime import timedelta
from importlib.util import find_spec
from pathlib import Path

from vertiport_site import api_settings, logs
from vertiport_site import environment as env

PRODUCTION = env.choice("VERTIPORT_ENV", ("local", "production")) == "production"
DATA_DIR = env.data_dir()
DEBUG = not PRODUCTION and env.flag("VERTIPORT_DEBUG", default=False)

if PRODUCTION:
    env.require_production()
    SECRET_KEY = env.text("SECRET_KEY")
    ALLOWED_HOSTS = env.words("ALLOWED_HOSTS")
    SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
else:
    DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
    SECRET_KEY = env.text("SECRET_KEY") or env.local_secret_key(DATA_DIR)
    ALLOWED_HOSTS = env.words("ALLOWED_HOSTS") or ["localhost", "127.0.0.1", "[::1]"]
VERTIPORT_PROXIES = env.count("VERTIPORT_PROXIES", 1 if PRODUCTION else 0)
VERTIPORT_METRICS_TOKEN = env.text("VERTIPORT_METRICS_TOKEN")
DATA_UPLOAD_MAX_MEMORY_SIZE = 16 * 2**20
FILE_UPLOAD_MAX_MEMORY_SIZE = 11 * 2**20  # so that a sheet of bids never reaches a temporary file
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000  # a closure may tick 2,000 vertiports and 2,000 sectors
DATA_UPLOAD_MAX_NUMBER_FILES = 4
LOGGING = logs.configuration(
    "json" if PRODUCTION else "debug" if DEBUG else "text", "INFO" if PRODUCTION else "WARNING"
)

INSTALLED_APPS = [
    "auctions",
    "frontend",
    "vertiport_site",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "vertiport_site.middleware.answer_probes",
    "vertiport_site.middleware.find_client",
    "django.middleware.security.SecurityMiddleware",
    "vertiport_site.static.StaticMiddleware",
    "vertiport_site.middleware.log_requests",
    "django.middleware.gzip.GZipMiddleware",
    "csp.middleware.CSPMiddleware",
    "vertiport_site.middleware.limit_size",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "frontend.middleware.MarketMiddleware",
    "frontend.account.gate.middleware",
    "frontend.access.ReadOnlyMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "vertiport_site.urls"
WSGI_APPLICATION = "vertiport_site.wsgi.application"
FORM_RENDERER = "frontend.forms.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.static", "frontend.templatetags.market"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "frontend.navigation.frame",
            ],
        },
    }
]
USE_I18N = False
USE_TZ = True
TIME_ZONE = "UTC"

# Database and broker

DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
database = env.database() or {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "market.sqlite3"}
if database["ENGINE"].endswith("sqlite3"):
    # SQLite ignores row locks, so each transaction takes the write lock as it begins.
    database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,  # it does not serve waiters in order, so one may wait long in a rush
        "init_command": "PRAGMA journal_mode=WAL",
    }
else:
    database |= {
        "ENGINE": "vertiport_site.postgresql",
        "ANSWER_TIMEOUT": env.count("VERTIPORT_DATABASE_TIMEOUT", 30),
        "OPTIONS": {"connect_timeout": 5, **database.get("OPTIONS", {})},
        "DISABLE_SERVER_SIDE_CURSORS": True,  # a pooler may send each fetch to another session
    }
DATABASES = {"default": database}
REDIS_URL = env.redis_url()
REDIS_PREFIX = env.text("REDIS_PREFIX", "vertiport:")  # lets several markets share one Redis

# Every process shares the cache. It is not in Redis, so that password resets stay throttled without that.
cache = (
    {"BACKEND": "django.core.cache.backends.db.DatabaseCache", "LOCATION": "shared_cache"}
    if PRODUCTION
    else {"BACKEND": "django.core.cache.backends.filebased.FileBasedCache", "LOCATION": DATA_DIR / "cache"}
)
CACHES = {"default": {**cache, "OPTIONS": {"MAX_ENTRIES": 10_000}}}

# Sign-in

AUTH_USER_MODEL = "auctions.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.UserAttributeSimilarityValidator"},
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 3600
LOGIN_URL = "account:sign-in"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = LOGIN_URL
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=10)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False  # or a user who keeps trying never gets in
AXES_LOCKOUT_TEMPLATE = "account/locked.html"
# django-allauth checks second factors and speaks OpenID Connect. None of its own pages is routed.
ACCOUNT_RATE_LIMITS = {"login_failed": "5/10m/key"}  # wrong second factors of one user, from any address
MFA_ADAPTER = "frontend.account.factor_forms.Adapter"
MFA_SUPPORTED_TYPES = ["totp", "webauthn", "recovery_codes"]
MFA_TOTP_TOLERANCE = 1  # a phone's clock may be 30 seconds out
SOCIALACCOUNT_ADAPTER = "frontend.account.sso_provider.Adapter"
OIDC_ISSUER, OIDC_CLIENT_ID, OIDC_CLIENT_SECRET = env.sign_on()
OIDC_NAME = env.text("OIDC_NAME", "single sign-on")
VERTIPORT_TILES = env.tiles(secure=PRODUCTION)  # a server's address, a file, or nothing
VERTIPORT_TILES_CREDIT = env.text("VERTIPORT_TILES_CREDIT")
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly styles its elements inline
        "img-src": ["'self'", "data:", "blob:", *env.tile_origins(VERTIPORT_TILES)],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
        "object-src": ["'none'"],
    }
}

REST_FRAMEWORK = api_settings.REST_FRAMEWORK
SPECTACULAR_SETTINGS = api_settings.SPECTACULAR_SETTINGS

# Static files are served straight from the packages, so there is no build step.

STATIC_URL = "/static/"
plotly = find_spec("plotly")
STATICFILES_DIRS = (
    [("plotly", Path(plotly.origin).parent / "package_data")] if plotly and plotly.origin else []
)
STORAGES = {"staticfiles": {"BACKEND": "vertiport_site.static.VersionedStorage"}}
WHITENOISE_USE_FINDERS = True

# E-mail is sent only where a host is given.

EMAIL_HOST = env.text("EMAIL_HOST")
EMAIL_BACKEND = "vertiport_site.smtp.EmailBackend"
EMAIL_USE_SSL = env.flag("EMAIL_USE_SSL", default=env.text("EMAIL_PORT") == "465")  # TLS from the first byte
EMAIL_USE_TLS = env.flag("EMAIL_USE_TLS", default=True) and not EMAIL_USE_SSL  # STARTTLS
EMAIL_PORT = env.count("EMAIL_PORT", 465 if EMAIL_USE_SSL else 587)
EMAIL_HOST_USER = env.text("EMAIL_HOST_USER")
EMAIL_HOST_PASSWORD = env.text("EMAIL_HOST_PASSWORD")
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env.text("EMAIL_FROM", "vertiport@localhost")

# The market

VERTIPORT_URL = env.address("VERTIPORT_URL", ("https", "http")).rstrip("/") or (
    f"https://{ALLOWED_HOSTS[0].lstrip('.')}" if PRODUCTION else "http://127.0.0.1:8000"
)
VERTIPORT_WEBHOOKS_PRIVATE = env.flag("VERTIPORT_WEBHOOKS_PRIVATE", default=False)
VERTIPORT_ENGINE = env.choice("VERTIPORT_ENGINE", ("tuned", "reference"))
VERTIPORT_PULP_SOLVER = env.text("VERTIPORT_PULP_SOLVER", "HiGHS")
VERTIPORT_LARGE_ROUND = env.count("VERTIPORT_LARGE_ROUND", 4000)  # routes; from here on pricing is shared out
VERTIPORT_BATCHES = env.count("VERTIPORT_BATCHES", 4, least=1)
