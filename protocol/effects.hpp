#pragma once

// The one order in which a controller's decisions reach the outside. The daemons and the simulator both
// carry them out through this.

namespace railmesh {

// Meets SAFE-7: save, then act, then speak. A grant that was sent but not saved could be given again after a
// crash, and a want could be contradicted under the same version.
//
// `effects` has the flag `save` and the list `messages`. Each of the three calls returns false if the node
// has stopped instead of doing it, and then nothing more is done. `act` is always called, and knows the
// outputs.
template <typename Effects, typename Save, typename Act, typename Speak>
bool save_act_speak(const Effects& effects, Save save, Act act, Speak speak) {
  if (effects.save && !save()) return false;
  if (!act()) return false;
  for (const auto& message : effects.messages) {
    if (!speak(message)) return false;
  }
  return true;
}

}  // namespace railmesh
