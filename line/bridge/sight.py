"""What the bridge can believe of the line just now."""

from line.drill.conditions import Condition, Indication, Observer
from line.driver import LINE, Driver, NoAnswer


class Sight:
    """Reads a driver's views. Each answer is None while the line, or the post asked of, is lost."""

    def __init__(self, driver: Driver) -> None:
        self._driver, self._observer = driver, Observer(driver, {})

    def hears(self, target: str) -> bool:
        driver = self._driver
        if driver.trouble(LINE) or target == LINE:
            return not driver.trouble(LINE)
        # A post that the line cannot hear knows nothing of the trains.
        heard = any(post.name == target and post.heard for post in driver.world().posts)
        return heard and not driver.trouble(target)

    def holds(self, condition: Condition) -> bool | None:
        if not self.hears(getattr(condition, "post", "") or LINE):
            return None
        try:
            return condition.look(self._observer)[0]
        except (NoAnswer, KeyError):  # A post that came back with another plan lacks the key.
            return None

    def word(self, indicator: Indication) -> str | None:
        if self.holds(indicator) is None:
            return None
        return self._observer.post(indicator.post, indicator.line).indications[indicator.key]
