// Reads the OpenAPI schema on standard input and prints its TypeScript types.
import { text } from "node:stream/consumers";
import openapiTS, { astToString } from "openapi-typescript";

const types = await openapiTS(JSON.parse(await text(process.stdin)), { defaultNonNullable: false });
// Without the descriptions, rewording a route's docs does not make the types stale.
const source = astToString(types, { formatOptions: { removeComments: true } });
process.stdout.write(`// Generated from the OpenAPI schema by \`npm run types\`. Do not edit.\n${source}`);
