"""The signs before a message. Pages and scripts look for them, so they stay out of the translated words."""

ABNORMAL = "▲"


def abnormal(text: str) -> str:
    return f"{ABNORMAL} {text}"


def achieved(text: str) -> str:
    return f"✓ {text}"
