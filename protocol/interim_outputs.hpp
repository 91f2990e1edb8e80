#pragma once

// What may reach a train's equipment while its computer has decided more than its journal holds.

#include "domain/field.hpp"

namespace railmesh {

// Meets SAFE-7 without a pause in supervision. `latest` comes from this reading, and from decisions that a
// crash would undo. `saved` are the last outputs that rested on the journal alone. A restriction needs no
// save, since forgetting it undoes nothing that the train has done. A permission does. So the train gets what
// both allow: it does not set off, reverse or run into new track until the journal says that it may.
TrainOutputs interim_outputs(const TrainOutputs& saved, TrainOutputs latest, const TrainReading& reading);

}  // namespace railmesh
