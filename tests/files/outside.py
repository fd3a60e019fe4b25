"""Reads output as other programs do. The field `ramp` is r + 100 z + 10000 t."""
import itertools
import os
import subprocess
import sys

import h5py
import numpy


def hold(axil, script):
    """Resumes a run while its files are open, with HDF5's locks."""
    held = [h5py.File(name, "r", locking=True) for name in ("run.h5", "out/000001.h5")]
    before = [f["fields/phi_re"][...] for f in held]
    subprocess.run([axil, "-e", script], check=True)
    for f, values in zip(held, before):
        assert numpy.array_equal(f["fields/phi_re"][...], values)
    with h5py.File("run.h5") as f:
        assert f.attrs["steps"] > held[0].attrs["steps"]
        assert f["parameters/grid"].attrs["reflect"] is numpy.True_
        print(f.attrs["format"].decode(), f.attrs["version"], f["fields/g_tt"].shape)


def finest(name, field):
    """Prints r, z and the value of one cell in the last leaf of a refined checkpoint."""
    with h5py.File(name) as f:
        k = numpy.flatnonzero(f["blocks/leaf"])[-1]
        assert f["blocks/level"][k] == max(f["blocks/level"])
        print(f["blocks/r"][k, 2], f["blocks/z"][k, 5], f["fields"][field][k, 5, 2])


def histories(names):
    """For each of VTK's readers and each file, a list of times and grids."""
    from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as pipeline
    from vtkmodules.vtkIOXdmf2 import vtkXdmfReader
    from vtkmodules.vtkIOXdmf3 import vtkXdmf3Reader

    for make_reader, name in itertools.product((vtkXdmfReader, vtkXdmf3Reader), names):
        reader, history = make_reader(), []
        reader.SetFileName(os.path.abspath(name))  # Xdmf3 needs a directory
        reader.UpdateInformation()
        for t in reader.GetOutputInformation(0).Get(pipeline.TIME_STEPS()) or (0.0,):
            reader.UpdateTimeStep(t)
            grid = reader.GetOutputDataObject(0).NewInstance()
            grid.DeepCopy(reader.GetOutputDataObject(0))
            history.append((t, grid))
        yield history


def ramp_of(data):
    from vtkmodules.util.numpy_support import vtk_to_numpy

    return vtk_to_numpy(data.GetArray("ramp"))


def show(*names):
    for history in histories(names):
        for t, grid in history:
            points = numpy.array([grid.GetPoint(k) for k in range(grid.GetNumberOfPoints())])
            assert numpy.allclose(ramp_of(grid.GetPointData()), points @ [1, 100, 0] + 10000 * t,
                                  rtol=1e-12), t
        print(grid.GetDimensions(), tuple(t for t, _ in history))


def show_refined(directory):
    """Each cell must lie around the centre at which its value was taken."""
    for history in histories([directory + "/index.xmf"]):
        for number, (t, grid) in enumerate(history):
            with h5py.File(f"{directory}/{number:06d}.h5") as f:
                r, z = numpy.broadcast_arrays(f["blocks/r"][...][:, None, :],
                                              f["blocks/z"][...][:, :, None])
            r, z = r.ravel(), z.ravel()
            box = numpy.array([grid.GetCell(k).GetBounds() for k in range(len(r))]).T
            assert numpy.all((box[0] < r) & (r < box[1]) & (box[2] < z) & (z < box[3])), t
            assert numpy.isfinite(box).all() and box[0].min() == 0
            assert numpy.allclose(ramp_of(grid.GetCellData()), r + 100 * z + 10000 * t, rtol=1e-12)
        print([grid.GetNumberOfCells() for _, grid in history])


{"hold": hold, "finest": finest, "show": show,
 "show_refined": show_refined}[sys.argv[1]](*sys.argv[2:])
