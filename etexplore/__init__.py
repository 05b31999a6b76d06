from etexplore.climate import as_climate, stack_stations, to_daily, to_monthly, to_normals
from etexplore.errors import InputError, InputWarning
from etexplore.estimate import estimate, monthly_et, term
