"""Which certificates are trusted, and what to do about one that is not."""

import ssl

from line.causes import cause_of
from line.net.transport.access import Access
from post.phrases import Phrase, phrase
from post.words import BadInput

# OpenSSL's X509_V_ERR numbers.
_OUT_OF_DATE = (9, 10)
_SELF_SIGNED = 18
_UNKNOWN_AUTHORITY = (2, 7, _SELF_SIGNED, 19, 20, 21)
_OTHER_HOST = (62, 64)


def tls_context(access: Access) -> ssl.SSLContext | None:
    if not access.tls:
        return None
    try:
        context = ssl.create_default_context(cafile=access.ca_file or None)
    except OSError as error:
        cause = (
            phrase("holds no certificate") if isinstance(error, ssl.SSLError) else cause_of(error)
        )
        raise BadInput(
            phrase("{path}: {cause}. Give --ca-file a PEM file.", path=access.ca_file, cause=cause)
        ) from None
    # From Python 3.13 this demands extensions that the recipe in mosquitto-tls(7) leaves out.
    # Signatures, dates and the host's name are verified without it.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


def distrust(access: Access, error: ssl.SSLCertVerificationError) -> Phrase:
    cause = error.verify_message.rstrip(".")
    return phrase(
        "the certificate of {broker} cannot be trusted: {cause}. {mend}",
        broker=str(access),
        cause=cause,
        mend=_mend(access, error),
    )


def _mend(access: Access, error: ssl.SSLCertVerificationError) -> Phrase:
    code = error.verify_code
    if code in _OTHER_HOST:
        return phrase("Write the host as the certificate names it.")
    if code in _OUT_OF_DATE:
        return phrase("Check this machine's date, or renew the certificate or its authority's.")
    if code not in _UNKNOWN_AUTHORITY:
        return phrase("Have the certificate, or its authority's, made again.")
    if not access.ca_file:
        return phrase("Give its authority with --ca-file.")
    if code == _SELF_SIGNED:
        return phrase(
            "Have it signed by the authority in {path}, under another subject.", path=access.ca_file
        )
    return phrase("Check that {path} holds the authority that signed it.", path=access.ca_file)
