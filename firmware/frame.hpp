#pragma once

// Bytes on a serial line. All three of the controller's links end a frame with Modbus's CRC.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace railmesh::firmware {

class Frame {
 public:
  static constexpr std::size_t kCapacity = 256;  // Modbus RTU's longest frame

  // Most significant byte first. What does not fit is dropped, and the frame then fails its check.
  template <typename Unsigned>
  constexpr Frame& add(Unsigned value) {
    for (std::size_t i = sizeof(Unsigned); i-- > 0 && size_ < kCapacity;) {
      bytes_[size_++] = static_cast<std::uint8_t>(value >> (8 * i));
    }
    return *this;
  }

  template <typename Unsigned>
  [[nodiscard]] constexpr Unsigned at(std::size_t offset) const {
    Unsigned value = 0;
    for (std::size_t i = 0; i < sizeof(Unsigned); ++i) {
      value = static_cast<Unsigned>(value << 8U | bytes_[offset + i]);
    }
    return value;
  }

  // Appends the CRC, which alone goes low byte first.
  constexpr Frame& seal() {
    const std::uint16_t sum = crc();
    return add(static_cast<std::uint8_t>(sum)).add(static_cast<std::uint8_t>(sum >> 8U));
  }
  [[nodiscard]] constexpr bool intact() const { return size_ > 2 && crc() == 0; }

  constexpr void clear() { size_ = 0; }
  constexpr void drop_first() {
    for (std::size_t i = 1; i < size_; ++i) bytes_[i - 1] = bytes_[i];
    if (size_ > 0) --size_;
  }

  [[nodiscard]] constexpr std::size_t size() const { return size_; }
  [[nodiscard]] constexpr std::span<const std::uint8_t> bytes() const { return {bytes_.data(), size_}; }

 private:
  [[nodiscard]] constexpr std::uint16_t crc() const {
    std::uint16_t sum = 0xFFFF;
    for (const std::uint8_t byte : bytes()) {
      sum ^= byte;
      for (int bit = 0; bit < 8; ++bit) sum = (sum & 1U) != 0 ? sum >> 1U ^ 0xA001U : sum >> 1U;
    }
    return sum;
  }

  std::array<std::uint8_t, kCapacity> bytes_{};
  std::size_t size_ = 0;
};

// Finds frames of one size in a stream, whatever noise lies between them.
class FrameFinder {
 public:
  explicit constexpr FrameFinder(std::size_t size) : size_(size) {}

  // The frame that this byte completes, if any. It lasts until the next call.
  constexpr const Frame* receive(std::uint8_t byte) {
    if (found_) frame_.clear();
    if (frame_.size() == size_) frame_.drop_first();
    found_ = frame_.add(byte).size() == size_ && frame_.intact();
    return found_ ? &frame_ : nullptr;
  }

 private:
  std::size_t size_;
  Frame frame_;
  bool found_ = false;
};

// From a beacon reader: the beacon's number in four bytes, and the CRC.
inline constexpr std::size_t kBeaconFrameSize = 6;

}  // namespace railmesh::firmware
