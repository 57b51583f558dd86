"""The slurry: how it settles, how it compresses, and what flocculant does to it.

A new law is a subclass of `SettlingLaw` or `CompressionLaw`, in any module of this package.
"""

import importlib
import pkgutil

# Importing a law registers it, and the editor offers the laws in that order. A family's own module always comes
# first, since the others import their base class from it.
for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f".{_module.name}", __package__)
