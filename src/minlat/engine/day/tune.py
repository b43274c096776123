import json
import os
import types

T = types.ModuleType("T")
T.__dict__.update(
    LONGEST=10,
    REMOVED=10,
    TAILS=0.1,
    THOROUGH=16,
    FALL=0.3,
    RISE=0.02,
    HASTE=1.0,
    SPLIT=0.3,
    FEW=4,
    NEIGHBOURS=16,
    BLINK=64,
    REACH=24,
    ANYWHERE=1,
    STRETCH=3,
    XTAILS=1,
    ALIKE=2,
    EXCHANGES=30,
    SHARE=0.6,
    IN_TIME=0.05,
    GAP=0.2,
    PACK_PRICE=10.0,
    PACK_BASE=10.0,
    PACK_SERVICE=1.0,
    PACK_HOT=3.0,
    PACK_COLD=0.3,
    HOT=1.0,
    WARM=0.5,
    COLD=0.1,
    FROZEN=0.02,
    RATE=0.01,
    FOUNDER=20.0,
    CHILD=3.0,
    FOUNDED=0.4,
    MEMBERS=40,
    GIVEN=0.2,
)
T.__dict__.update(json.loads(os.environ.get("TUNE", "{}")))
