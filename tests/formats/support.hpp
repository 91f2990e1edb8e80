#pragma once

#include <gmock/gmock.h>

#include "domain/errors.hpp"
#include "formats/files.hpp"

namespace railmesh {

template <typename Action>
std::string refusal_of(Action action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

class InFolder : public testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = testing::TempDir() + "railmesh-formats-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    folder = pattern;
  }
  void TearDown() override { std::filesystem::remove_all(folder); }
  std::filesystem::path put(const std::string& name, std::string_view text) {
    write_file(folder / name, text);
    return folder / name;
  }
  std::filesystem::path folder;
};

}  // namespace railmesh
