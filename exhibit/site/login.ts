export { credentialsOf } from "../../core/login.ts";
