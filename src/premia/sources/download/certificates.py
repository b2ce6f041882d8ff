"""The files of trusted certificates that the environment names."""

import os
import ssl
from pathlib import Path


def bundle_variable() -> str | None:
    """The variable from which `requests` takes its certificates, if one is set."""
    return next(filter(os.getenv, ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")), None)


def download_bundle_fault() -> str | None:
    """What is wrong with the certificates for downloads. `requests` takes a folder of them too."""
    variable = bundle_variable()
    if not variable or Path(os.environ[variable]).is_dir():
        return None
    return bundle_fault(variable, os.environ[variable])


def bundle_fault(setting: str, path: str) -> str | None:
    """Why a setting's file cannot serve as a bundle of certificates, and the cure."""
    try:
        ssl.create_default_context(cafile=path)
    except ssl.SSLError:
        cause = "holds no certificate in PEM form"
    except FileNotFoundError:
        cause = "does not exist"
    except OSError as error:
        cause = f"cannot be read ({error.strerror})"
    else:
        return None
    return (
        f"{setting} names the CA bundle {path}, which {cause}. "
        "Set it to your network's file of certificates, or unset it."
    )
