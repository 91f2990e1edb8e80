// A board's flash, for LD_PRELOAD. Files whose names begin with "journal.db" are on it.
//
// What the process sees is the page cache. What would outlast a power cut is kept in a copy, NAME.flash, which
// gets a file's writes only when they are synced. flash.py makes the cut. From the environment:
//
//   FLASH_DELAY_MS   each sync takes this long
//   FLASH_CUT_AT     the process is killed in its Nth sync
//   FLASH_ORDERS     a folder. While a file named there exists:
//                      stall      syncs wait, and the file "stalled" says that one does
//                      fail       syncs fail, and as in Linux, what they were to write is never written
//                      read-only  no file can be opened for writing
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { kDescriptors = 256, kWritesKept = 512 };

static struct {
  int count;
  struct {
    off_t place;
    size_t size;
  } writes[kWritesKept];
} unsynced[kDescriptors];
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

static int setting(const char* name) {
  return getenv(name) ? atoi(getenv(name)) : 0;
}

static int open_file(const char* path, int flags, int mode) {
  return syscall(SYS_openat, AT_FDCWD, path, flags, mode);
}

static const char* order_file(const char* name, char path[PATH_MAX]) {
  snprintf(path, PATH_MAX, "%s/%s", getenv("FLASH_ORDERS"), name);
  return path;
}

static bool ordered(const char* name) {
  char path[PATH_MAX];
  return getenv("FLASH_ORDERS") && access(order_file(name, path), F_OK) == 0;
}

static const char* copy_of(const char* file, char copy[PATH_MAX]) {
  snprintf(copy, PATH_MAX, "%.4000s.flash", file);
  return copy;
}

static void write_through(int descriptor) {
  char link[32], file[PATH_MAX] = "", copy[PATH_MAX], bytes[65536];
  snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  if (readlink(link, file, sizeof file - 1) < 0 || !strstr(file, "/journal.db") || strstr(file, ".tally")) return;
  const int flash = open_file(copy_of(file, copy), O_WRONLY | O_CREAT, 0600);
  for (int i = 0; i < unsynced[descriptor].count; ++i) {
    const off_t place = unsynced[descriptor].writes[i].place;
    const ssize_t size = pread(descriptor, bytes, unsynced[descriptor].writes[i].size, place);
    if (size > 0) syscall(SYS_pwrite64, flash, bytes, size, place);
  }
  if (ftruncate(flash, lseek(descriptor, 0, SEEK_END)) != 0) abort();
  close(flash);
}

int fdatasync(int descriptor) {
  static _Atomic int syncs;
  char path[PATH_MAX];
  usleep(1000 * setting("FLASH_DELAY_MS"));
  for (; ordered("stall"); usleep(5000)) close(open_file(order_file("stalled", path), O_WRONLY | O_CREAT, 0600));
  if (++syncs == setting("FLASH_CUT_AT")) kill(getpid(), SIGKILL);
  const bool fails = ordered("fail");
  pthread_mutex_lock(&mutex);
  if (descriptor < kDescriptors) {
    if (!fails) write_through(descriptor);
    unsynced[descriptor].count = 0;
  }
  pthread_mutex_unlock(&mutex);
  errno = EIO;
  return fails ? -1 : 0;
}

int fsync(int descriptor) {
  return fdatasync(descriptor);
}

ssize_t pwrite(int descriptor, const void* bytes, size_t size, off_t place) {
  pthread_mutex_lock(&mutex);
  if (descriptor < kDescriptors && unsynced[descriptor].count < kWritesKept) {
    const int next = unsynced[descriptor].count++;
    unsynced[descriptor].writes[next].place = place;
    unsynced[descriptor].writes[next].size = size;
  }
  pthread_mutex_unlock(&mutex);
  return syscall(SYS_pwrite64, descriptor, bytes, size, place);
}

ssize_t pwrite64(int descriptor, const void* bytes, size_t size, off64_t place) {
  return pwrite(descriptor, bytes, size, place);
}

int open(const char* path, int flags, ...) {
  va_list more;
  va_start(more, flags);
  const int mode = va_arg(more, int);
  va_end(more);
  if ((flags & O_ACCMODE) != O_RDONLY && strstr(path, "journal.db") && ordered("read-only")) {
    errno = EROFS;
    return -1;
  }
  const int descriptor = open_file(path, flags, mode);
  if (descriptor >= 0 && descriptor < kDescriptors) unsynced[descriptor].count = 0;
  return descriptor;
}

int open64(const char* path, int flags, ...) __attribute__((alias("open")));

// Names change at once, as on a file system with a log of its own.
int unlink(const char* path) {
  char copy[PATH_MAX];
  unlinkat(AT_FDCWD, copy_of(path, copy), 0);
  return unlinkat(AT_FDCWD, path, 0);
}

int rename(const char* from, const char* to) {
  char copy[PATH_MAX];
  unlinkat(AT_FDCWD, copy_of(from, copy), 0);
  return renameat(AT_FDCWD, from, AT_FDCWD, to);
}
