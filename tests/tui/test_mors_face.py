from tests.tui.screens import seated


async def test_the_disc_switch_works_by_key_and_by_mouse_and_its_bell_is_seen():
    async with seated("=mors", "Tillières") as seat:
        assert seat.says("♪ silent") and not seat.says("Telephone")
        await seat.do("key d")
        assert seat.line.post("Tillières").indications["disc.1"] == "closed"
        assert seat.says("RINGING") and seat.says("OFF")
        await seat.click("d")
        assert seat.line.post("Tillières").indications["disc.1"] == "open"


async def test_a_train_is_waved_on_to_the_wrong_line_from_the_panel():
    async with seated("=mors", "Tillières") as seat:
        await seat.do("fault rail Acon/Tillières 2 broken", "train 2 from Tillières", "key V")
        assert seat.says("there is no telephone")
        await seat.do("key V", "wait until train 2 past Tillières")
        assert seat.line.train("2").wrong_line
