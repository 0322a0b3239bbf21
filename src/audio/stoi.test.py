"""Prints the scores that stoi.test.ts pins: STOI worked out from the paper's equations, in NumPy's matrix form."""
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view as windows

hann = np.hanning(258)[1:-1]
frames = lambda x: windows(x[:-1], 256)[::128] * hann
norm = lambda x: np.linalg.norm(x, axis=-1, keepdims=True)


def stoi(clean, degraded):
    level = 20 * np.log10(norm(frames(clean))[:, 0] + 1e-30)
    hertz = np.fft.rfftfreq(512, 1 / 10000)
    nearest = lambda third: np.argmin(abs(hertz - 150 * 2 ** (third / 3)))

    def segments(signal):
        kept = frames(signal)[level > level.max() - 40]
        joined = np.r_[kept[:, :128].ravel(), np.zeros(128)] + np.r_[np.zeros(128), kept[:, 128:].ravel()]
        spectra = abs(np.fft.rfft(frames(joined), 512))
        return np.array([windows(norm(spectra[:, nearest(j - 0.5) : nearest(j + 0.5)])[:, 0], 30) for j in range(15)])

    x, y = segments(clean), segments(degraded)
    y = np.minimum(y * norm(x) / norm(y), x * (1 + 10 ** (15 / 20)))
    return np.mean([np.corrcoef(a, b)[0, 1] for a, b in zip(x.reshape(-1, 30), y.reshape(-1, 30))])


n = np.arange(20000)
clean = sum(np.sin(0.08 * k * n) * np.sin(n / (400 + 37 * k)) ** 3 / k for k in range(1, 33)) * np.exp(-(n % 7000) / 1000)
for degraded in [clean + 0.05 * np.sin(n * n / 997), np.clip(clean, -0.02, 0.02), clean * np.where(n % 3000 < 600, 0.01, 1)]:
    print(f"{stoi(clean, degraded):.6f}")
