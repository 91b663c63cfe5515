"""What a cabin shows and feels, by the keys that the world, the panel and the drills use."""

from post.apparatus.keys import Key


def named(word: str, name: str) -> Key:
    """Such as "lever 5-bolt", "aspect H" or "route H-P". The word never has a space."""
    return Key(f"{word} {name}")


def apart(key: str) -> tuple[str, str]:
    word, _, name = key.partition(" ")
    return word, name
