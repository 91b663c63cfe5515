import pytest

from post.phrases import phrase
from post.relay.board import Board
from post.relay.circuit import Circuit
from post.relay.explain import explain, open_contacts
from post.relay.expr import Contact

go, lever, key, R = map(Contact, ("go", "lever", "key", "R"))


@pytest.fixture
def board():
    circuit = Circuit()
    circuit.button("go", phrase("the go button"))
    circuit.lever("lever", phrase("the lever is over"), phrase("the lever is back"))
    circuit.lever("key", phrase("the key is in"), phrase("the key is out"))
    circuit.wire(
        circuit.relay("R", phrase("it runs"), phrase("it is idle")), go & ~lever & key | R & go
    )
    return Board(circuit)


def test_every_open_contact_in_series_is_given_in_words_and_by_name(board):
    assert str(explain(board, ~lever & key & ~go, board.bit["lever"])) == (
        "the lever is over (lever is reversed) and the key is out (key is normal)"
    )


def test_a_closed_path_has_no_open_contact(board):
    assert open_contacts(board, go | ~lever, 0) == []


def test_of_parallel_paths_the_nearest_to_closing_is_given(board):
    assert open_contacts(board, go & key | lever, 0) == [lever]


def test_the_path_that_was_tried_is_preferred(board):
    assert open_contacts(board, go & key | lever, 0, through="go") == [go, key]


def test_a_relay_s_holding_path_is_never_the_reason_that_it_did_not_rise(board):
    bits = board.bit["go"] | board.bit["lever"]
    assert open_contacts(board, board.elements["R"].coil, bits, through="go") == [~lever, key]
