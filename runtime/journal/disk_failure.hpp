#pragma once

#include <stdexcept>

namespace railmesh::runtime {

// The disk is full, read-only or failing. What is on it may be sound.
class DiskFailure : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

// What is on the disk makes no sense.
class Damage : public DiskFailure {
  using DiskFailure::DiskFailure;
};

}  // namespace railmesh::runtime
