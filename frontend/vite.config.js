import { defineConfig } from "vite";

export default defineConfig({
  // Relative addresses let a proxy serve the app under any path.
  base: "./",
  build: {
    outDir: "../server/unswap_server/static",
    emptyOutDir: true,
    assetsInlineLimit: 0,
    // React libraries carry "use client" for server rendering, which is not used here.
    rolldownOptions: { onLog: (level, log, report) => log.code === "MODULE_LEVEL_DIRECTIVE" || report(level, log) },
    license: { fileName: "licenses.txt" },
  },
  server: { proxy: { "/api": process.env.UNSWAP_URL ?? "http://127.0.0.1:8000" } },
});
