"""An off-screen VTK window whose pictures come back as Pillow images."""

import sys
from concurrent.futures import ThreadPoolExecutor

import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (registers the OpenGL classes)
from PIL import Image
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkLogger, vtkObject
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow, vtkWindowToImageFilter


class Canvas:
    """Belongs to the thread that made it, as its OpenGL context does."""

    def __init__(self) -> None:
        # VTK reports each back end that it tries and passes over, and on Windows opens a window to do so.
        vtkObject.GlobalWarningDisplayOff()
        vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
        self.renderer = vtkRenderer()
        self._window = vtkRenderWindow()
        self._window.SetOffScreenRendering(True)
        self._window.SetMultiSamples(0)
        self._window.SwapBuffersOff()
        self._window.AddRenderer(self.renderer)
        # Reading through a filter releases the GIL while the driver finishes the picture; reading directly does not.
        self._reader = vtkWindowToImageFilter()
        self._reader.SetInput(self._window)
        self._reader.SetInputBufferTypeToRGBA()
        self._reader.ReadFrontBufferOff()
        self._reader.ShouldRerenderOff()

    def draw(self, size: tuple[int, int]) -> Image.Image:
        """Return an RGB picture of `size` pixels."""
        self._window.SetSize(*size)
        self._window.Render()
        self._reader.Modified()
        self._reader.Update()
        output = self._reader.GetOutput()
        pixels = vtk_to_numpy(output.GetPointData().GetScalars())
        return Image.frombytes("RGB", output.GetDimensions()[:2], pixels.data, "raw", "RGBX", 0, -1)

    def close(self) -> None:
        """Give the context and its memory back."""
        self._window.Finalize()


def try_drawing() -> int:
    """Draw a plain picture, and return 0 if it came out. With no OpenGL the process dies here."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # the crash is expected, so leave no core file

    def comes_out_green() -> bool:
        canvas = Canvas()
        canvas.renderer.SetBackground(0, 1, 0)
        picture = canvas.draw((16, 16))
        canvas.close()
        return picture.getpixel((8, 8)) == (0, 255, 0)

    # The window draws on a thread of its own, which a platform may refuse, so the test does too.
    with ThreadPoolExecutor(1) as thread:
        return 0 if thread.submit(comes_out_green).result() else 3


if __name__ == "__main__":
    sys.exit(try_drawing())
