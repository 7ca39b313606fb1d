import io
import os
import pickle
import zipfile
from collections import OrderedDict

import numpy as np
import pytest

import pdptw_bench as pb
from pdptw_bench.formats import binary
from pdptw_bench.formats.binary import kind_of, load_arrays, load_pickle

TABLE = np.arange(24).reshape(2, 3, 4)
ARRAYS = [
    TABLE,
    TABLE.astype(">f4"),
    np.asfortranarray(TABLE),
    TABLE.transpose(1, 0, 2),
    TABLE[:, ::2],
    np.array(["1+", "1-"]),
    np.zeros((0, 2)),
    np.array(2.5),
]


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "file").write_bytes(content)
        return tmp_path / "file"

    return save


def written_by(save, *arrays, **named):
    save(stream := io.BytesIO(), *arrays, **named)
    return stream.getvalue()


@pytest.mark.parametrize("protocol", range(6))
def test_containers_and_numpy_values_come_back_in_every_protocol(saved, protocol):
    plain = [(np.float32(1.5), [np.int64(3), 2]), {"a": None}, OrderedDict(b="c")]
    path = saved(pickle.dumps([plain, ARRAYS], protocol))
    assert kind_of(path) == "pickle"
    loaded, arrays = load_pickle(path)
    assert loaded == plain
    assert all(map(np.array_equal, arrays, ARRAYS))


@pytest.mark.parametrize("package", [b"numpy.core", b"numpy._core"])
def test_pickles_of_numpy_1_and_2_both_load(saved, package):
    content = pickle.dumps([TABLE, np.float64(2)], 2).replace(b"numpy._core", package)
    array, number = load_pickle(saved(content))
    assert (array.tolist(), number) == (TABLE.tolist(), 2)


def test_a_pickle_that_would_run_code_is_refused_before_it_does(saved, tmp_path):
    class MakesAFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "made"),)

    with pytest.raises(pb.InputError, match=r"would run '\w+.mkdir'"):
        load_pickle(saved(pickle.dumps([MakesAFolder()])))
    hidden = np.array([MakesAFolder()])
    with pytest.raises(pb.InputError, match="array of objects"):
        load_pickle(saved(pickle.dumps(hidden)))
    for save in (np.save, np.savez):
        with pytest.raises(pb.InputError, match="array of objects"):
            load_arrays(saved(written_by(save, hidden)))
    assert not (tmp_path / "made").exists()


def archive_of(name, content, method=zipfile.ZIP_STORED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        b"\x80\x02ctorch._utils\n_rebuild_tensor_v2\n.",
        archive_of("archive/data.pkl", b""),
        pickle.dumps(0x1950A86A20F9469CFC6C, 2),
    ],
    ids=["pickled", "torch.save", "the older torch.save"],
)
def test_tensors_are_refused_with_the_remedy(saved, content):
    with pytest.raises(pb.InputError, match=r"PyTorch.*tolist"):
        pb.read(saved(content))


def test_pickles_dumped_one_after_another_are_not_taken_for_the_first(saved):
    with pytest.raises(pb.InputError, match="more follows"):
        load_pickle(saved(pickle.dumps([1]) * 2))


@pytest.mark.parametrize("save", [np.save, np.savez, np.savez_compressed])
def test_numpy_files_give_their_arrays(saved, save):
    for array in ARRAYS:
        path = saved(written_by(save, array))
        assert kind_of(path) == ("npy" if save is np.save else "npz")
        assert np.array_equal(load_arrays(path)["arr_0"], array)


def test_text_workbooks_folders_and_absent_files_are_of_no_kind(saved, tmp_path):
    assert kind_of(saved(b"(1, 2, 3)")) is None
    assert kind_of(saved(archive_of("xl/workbook.xml", b""))) is None
    assert kind_of(tmp_path) is kind_of(tmp_path / "absent") is None


@pytest.mark.parametrize(
    "load, content",
    [
        (load_pickle, pickle.dumps([(1.5, TABLE)])),
        (load_arrays, written_by(np.save, TABLE)),
        (load_arrays, written_by(np.savez_compressed, TABLE)),
    ],
    ids=["pickle", "npy", "npz"],
)
def test_a_file_cut_anywhere_is_bad_input(saved, load, content):
    for length in range(len(content)):
        with pytest.raises(pb.InputError, match="file: "):
            load(saved(content[:length]))


def test_a_declared_shape_is_checked_before_it_is_allocated(saved):
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
    with pytest.raises(pb.InputError, match="too short for an array"):
        load_arrays(saved(written_by(np.lib.format.write_array_header_1_0, header)))


def test_an_archive_that_unpacks_past_the_limit_is_refused(saved, monkeypatch):
    monkeypatch.setattr(binary, "MAX_UNPACKED", 10**6)
    with pytest.raises(pb.InputError, match="unpacks to more than the limit of 1 MB"):
        load_arrays(saved(written_by(np.savez_compressed, np.zeros(10**6))))
