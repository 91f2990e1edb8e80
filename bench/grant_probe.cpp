// The clients and bare peers of daemons.py. Each but the server prints a median in microseconds.
//
//   grant-probe serve  CONFIG     a bare gRPC echo in the place of the configuration's box
//   grant-probe ask    CONFIG N   the configuration's train asks its one peer for a track N times
//   grant-probe commit FILE N     bare SQLite commits

#include <fmt/core.h>
#include <grpcpp/grpcpp.h>

#include "formats/scenario_file.hpp"
#include "railmesh/v1/node.grpc.pb.h"
#include "runtime/journal/sqlite.hpp"
#include "runtime/net/grpc.hpp"
#include "runtime/security/fingerprint.hpp"

namespace railmesh::runtime {
namespace {

class Echo : public v1::Radio::Service {
  grpc::Status Exchange(grpc::ServerContext* /*context*/,
                        grpc::ServerReaderWriter<v1::Reply, v1::Request>* stream) override {
    for (v1::Request request; stream->Read(&request);) {
      v1::Reply reply;
      *reply.mutable_held() = request.wants().claims();
      stream->Write(reply);
    }
    return grpc::Status::OK;
  }
};

void serve_echo(const Config& config) {
  const Trust trust(config.keys);
  grpc::SslServerCredentialsOptions options(GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  options.pem_root_certs = trust.authority_pem;
  options.pem_key_cert_pairs = {{trust.key_pem, trust.certificate_pem}};
  Echo echo;
  grpc::ServerBuilder()
      .AddListeningPort(config.listen, grpc::SslServerCredentials(options))
      .RegisterService(&echo)
      .BuildAndStart()
      ->Wait();
}

void print_median(int count, const std::function<void(int round)>& once) {
  std::vector<Seconds> times;
  for (int round = 1; round <= count; ++round) {
    const Seconds began = real_time();
    once(round);
    times.push_back(real_time() - began);
  }
  std::ranges::sort(times);
  fmt::print("{:.1f}\n", times.at(times.size() / 2) * 1e6);
}

// The train takes the box's first track and gives it back in turn, so that each request is a save.
void ask(const Config& config, int count) {
  const Scenario scenario = read_scenario(config.scenario);
  const auto& [box, peer] = *config.peers.begin();
  const Trust trust(config.keys);
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetSslTargetNameOverride(certificate_host({Role::box, box}));
  const auto credentials = grpc::SslCredentials({trust.authority_pem, trust.key_pem, trust.certificate_pem});
  const auto stub = v1::Radio::NewStub(grpc::CreateCustomChannel(peer.address, credentials, arguments));
  grpc::ClientContext context;
  context.AddMetadata(kTrackKey, track_fingerprint(scenario));
  context.set_wait_for_ready(true);
  const auto stream = stub->Exchange(&context);

  v1::Request request;
  request.set_train(index(scenario.trains.named(config.id).value()));
  request.set_box(index(scenario.network.boxes.named(box).value()));
  request.mutable_version()->set_epoch(static_cast<std::uint32_t>(real_time() * 100));
  request.mutable_wants()->mutable_claims()->add_reserved(v1::DIRECTION_NONE);
  print_median(count, [&](int round) {
    const v1::Direction wanted = round % 2 == 1 ? v1::DIRECTION_AB : v1::DIRECTION_NONE;
    request.mutable_version()->set_sequence(round);
    request.mutable_wants()->mutable_claims()->set_reserved(0, wanted);
    v1::Reply reply;
    require(stream->Write(request) && stream->Read(&reply), "the box answers");
    require(reply.held().reserved(0) == wanted, "the box grants");
  });
  context.TryCancel();
}

void commit(const std::filesystem::path& file, int count) {
  Database database(file);
  database.run("PRAGMA journal_mode = WAL");
  database.run("PRAGMA synchronous = FULL");
  database.run("PRAGMA wal_autocheckpoint = 128");
  database.run("CREATE TABLE IF NOT EXISTS one AS SELECT 0 AS value");
  print_median(count, [&](int round) { database.run("UPDATE one SET value = ?", {std::int64_t{round}}); });
}

}  // namespace
}  // namespace railmesh::runtime

int main(int argc, char** argv) {
  using namespace railmesh::runtime;
  const std::vector<std::string> words(argv, argv + argc);
  if (words.at(1) == "serve") serve_echo(read_config(words.at(2)));
  if (words.at(1) == "ask") ask(read_config(words.at(2)), std::stoi(words.at(3)));
  if (words.at(1) == "commit") commit(words.at(2), std::stoi(words.at(3)));
}
