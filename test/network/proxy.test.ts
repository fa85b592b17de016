import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createServer as createTlsServer } from "node:https";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { wavegate } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";

async function listen(server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return server.address().port;
}

test.skipIf(process.platform === "win32")(
  "requests obey the proxy variables and a private CA",
  async () => {
    const folder = scratchDir();
    const make =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert";
    const name = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"];
    execFileSync("openssl", [...make.split(" "), ...name], { cwd: folder, stdio: "ignore" });
    const [key, cert] = ["key", "cert"].map((file) => readFileSync(join(folder, file)));
    const api = await listen(createTlsServer({ key, cert }, (_, reply) => reply.end("[]")));

    let tunnels = 0;
    const proxy = createServer().on("connect", (_, client) => {
      tunnels++;
      const upstream = connect(api, "127.0.0.1", () => client.write("HTTP/1.1 200 OK\r\n\r\n"));
      for (const socket of [client, upstream]) socket.on("error", () => {});
      client.pipe(upstream).pipe(client);
    });
    const address = `127.0.0.1:${await listen(proxy)}`;

    const repo = makeRepo({});
    repo.git("remote", "add", "origin", "git@github.com:a/b");
    const list = async (env) => {
      const before = tunnels;
      const { code, stderr } = await wavegate(["issues", "list", "--all"], {
        cwd: repo.root,
        env: { GITHUB_API_URL: `https://127.0.0.1:${api}`, GITHUB_TOKEN: "made-up", ...env },
      });
      return { code, stderr, tunnelled: tunnels > before };
    };
    const ca = join(folder, "cert");

    expect(await list({ HTTPS_PROXY: `http://${address}`, NODE_EXTRA_CA_CERTS: ca })).toMatchObject(
      { code: 0, tunnelled: true },
    );
    expect(await list({ https_proxy: address, SSL_CERT_FILE: ca })).toMatchObject({
      code: 0,
      tunnelled: true,
    });
    expect(
      await list({ HTTPS_PROXY: address, NO_PROXY: "127.0.0.1", SSL_CERT_FILE: ca }),
    ).toMatchObject({ code: 0, tunnelled: false });
    expect((await list({ HTTPS_PROXY: address })).stderr).toContain("NODE_EXTRA_CA_CERTS");
  },
);
