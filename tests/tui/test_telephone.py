from tests.tui.screens import seated, snapshot

LINE, POST = "=telephone-double", "Héverlé"
OFFERED = ("auto all", f"manual {POST}", "train 1223 from Louvain", "wait 20s")


async def test_the_hint_alone_brings_a_train_home():
    async with seated(LINE, POST) as seat:
        await seat.do(*OFFERED)
        assert seat.says("RINGING A 1223")
        for _ in range(9):
            await seat.line.until(lambda: bool(seat.line.post(POST).hint.words), 600)
            await seat.do("key enter")
        await seat.do("wait until train 1223 arrived", "expect safe", "key b")
        assert seat.says("1 1 A 1223 B 1 08:00:20")
        await seat.do("key tab tab")
        assert seat.says("entered the section ahead") and not seat.says("breach")


async def test_a_breach_brings_a_warning_and_is_done_when_repeated():
    async with seated(LINE, POST) as seat:
        await seat.do("key s", f"expect {POST} signal 1 closed")
        assert seat.says("against the rules") and seat.says("Do it again")
        await seat.do("wait 20s", "key s", f"expect {POST} signal 1 closed")
        await seat.do("key s", f"expect {POST} signal 1 open", "key b")
        assert seat.says("breach") and seat.says("has not given permission")


async def test_calls_answers_and_free_talk_go_to_the_chosen_neighbour():
    async with seated(LINE, POST) as seat:
        await seat.do(*OFFERED, "manual Florival", "key f", "key down enter")
        assert [e.answer for e in await seat.line.books("Louvain")] == ["X"]
        await seat.do("key right enter")
        assert [(c.code, c.train) for c in seat.line.post("Florival").calls] == [("A", "1223")]
        await seat.do("key home enter")
        assert not seat.line.post("Florival").calls
        heard = []
        seat.line.listeners.append(heard.append)
        await seat.do("key tab tab [ b ] q f enter")
        assert any(e.source == "Florival" and e.text.endswith(": [b]qf") for e in heard)
        assert seat.says("Says: [b]qf")
        await seat.do("key escape")
        assert seat.says("1 ▶ to Florival")


async def test_a_call_that_comes_in_does_not_move_the_mark_to_an_answer():
    async with seated(LINE, POST) as seat:
        await seat.do("key f left", "Louvain phone Héverlé A 7", "key enter")
        assert not await seat.line.books(POST)


async def test_a_written_order_takes_a_train_past_a_locked_signal():
    async with seated("double-coded", "A") as seat:
        await seat.do("A close 1", "A announce 1", "train 3 from A", "A phone B TB", "B answer TBZ")
        assert seat.says("☎ BLOCK ahead")
        await seat.do("A phone B A 3", "B answer B", "key i", "wait 60s")
        assert seat.says("3 at sight")


async def test_the_open_book_is_kept_up():
    async with seated(LINE, POST) as seat:
        await seat.do("key b tab")
        assert seat.says("nothing entered yet")
        await seat.do("auto all", "train 1 from Louvain", "train 3 from Louvain", "wait 20min")
        await seat.do()
        assert seat.says("A 1 B") and seat.says("D 3 DZ")


def test_snapshot_of_the_telephone(snap_compare):
    assert snapshot(snap_compare, LINE, POST, *OFFERED, 'Louvain say 1 "Fog here."', "key f")


async def test_a_plain_post_with_a_dead_signal_gives_verbal_authority_by_key():
    async with seated(LINE, POST) as seat:
        await seat.do("auto all", f"manual {POST}", f"fault {POST} signal 1 dead")
        await seat.do("train 7 from Louvain", "wait 10s", "key enter")
        await seat.do(f"wait until train 7 at {POST}", f"{POST} phone 1 A 7", "wait 5s", "key z")
        await seat.do(f"wait until train 7 past {POST}", "key b tab tab")
        assert not seat.line.train("7").at_sight and seat.says("on verbal authority")


async def test_the_cabinet_shows_the_portable_signal_in_the_wrong_line():
    async with seated(LINE, POST) as seat:
        await seat.do("auto all", "train 7 from Louvain", "Louvain phone 1 CCV 7")
        assert not seat.says("⚑")
        await seat.do(f"wait until {POST} flag 1 stop")
        assert seat.says("⚑ wrong line: stop signal")


async def test_the_block_book_gives_the_reason_for_a_broken_seal():
    async with seated("=belgian-interlocked", "Papignies") as seat:
        await seat.do("Papignies hand-white 1", "Papignies hand-red 1", "key b")
        assert seat.says("an unblocking was not used")
