# The public API. `__init__.py` reads this list, and imports each name on first use.
from hopcut.api.asynchronous import AsyncDatabase as AsyncDatabase
from hopcut.api.asynchronous import AsyncIndex as AsyncIndex
from hopcut.api.asynchronous import connect_async as connect_async
from hopcut.api.connecting import connect as connect
from hopcut.api.database import Database as Database
from hopcut.api.drawing.drawing import Drawing as Drawing
from hopcut.api.index import Index as Index
from hopcut.api.questions import AsyncQuestions as AsyncQuestions
from hopcut.api.questions import Questions as Questions
from hopcut.api.snapshot import Snapshot as Snapshot
from hopcut.errors import BudgetError as BudgetError
from hopcut.errors import ConnectionFailedError as ConnectionFailedError
from hopcut.errors import HopcutError as HopcutError
from hopcut.errors import NotFoundError as NotFoundError
from hopcut.errors import TimedOutError as TimedOutError
from hopcut.errors import UsageError as UsageError
from hopcut.lifecycle.building import BuildResult as BuildResult
from hopcut.lifecycle.loading import LoadResult as LoadResult
from hopcut.offline.estimates import Estimate as Estimate
from hopcut.offline.estimates import Option as Option
from hopcut.offline.estimates import Sizes as Sizes
from hopcut.offline.estimates import StoreOption as StoreOption
from hopcut.offline.estimates import estimate as estimate
from hopcut.offline.estimates import estimate_sizes as estimate_sizes
from hopcut.offline.shortcut import Search as Search
from hopcut.offline.shortcut import Shortcut as Shortcut
from hopcut.offline.shortcut import construct as construct
from hopcut.offline.verification import Verification as Verification
from hopcut.offline.verification import verify as verify
from hopcut.store.storage.status import Status as Status

__version__: str
