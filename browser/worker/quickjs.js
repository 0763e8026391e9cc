// QuickJS for uwu. Unlike the browser's own JavaScript, it can be stopped, and has no `fetch`.
import variant from "@jitl/quickjs-ng-wasmfile-release-sync";
import { newQuickJSWASMModuleFromVariant, newVariant } from "quickjs-emscripten-core";

const MEMORY_BYTES = 2 ** 29;
const STACK_BYTES = 2 ** 22;

export class QuickJs {
  #module = null;

  constructor(wasmModule) {
    this.variant = newVariant(variant, { wasmModule });
  }

  // Python cannot wait, so this is called before each request.
  async prepare() {
    this.#module ??= await newQuickJSWASMModuleFromVariant(this.variant);
  }

  // `checkSignals` throws what a signal's handler has raised in Python.
  open(prelude, checkSignals) {
    const module = this.#module;
    const runtime = module.newRuntime({ memoryLimitBytes: MEMORY_BYTES, maxStackSizeBytes: STACK_BYTES });
    const context = runtime.newContext();
    let [log, raised, broken] = [null, null, false];
    const inPython = (call) => {
      try {
        if (!raised) call();
      } catch (exception) {
        raised = exception;
      }
    };
    const send = context.newFunction("$send", (line) => inPython(() => log(context.getString(line))));
    send.consume((handle) => context.setProp(context.global, "$send", handle));
    context.unwrapResult(context.evalCode(prelude)).dispose();
    runtime.setInterruptHandler(() => (inPython(checkSignals), raised !== null));
    const run = context.getProp(context.global, "$run");

    const call = (request) => {
      const result = context.newString(request).consume((text) => context.callFunction(run, context.undefined, text));
      if (result.value) return result.value.consume(context.getString);
      result.error.dispose();
      return JSON.stringify({ error: "InternalError: out of memory", fatal: true });
    };
    const abandon = () => {
      broken = true;
      if (this.#module === module) this.#module = null;
    };

    return {
      ask(request, logger) {
        let answer;
        log = logger;
        try {
          answer = call(request);
        } catch (overflow) {
          // The browser's stack ran out before QuickJS's own, and left it in no state to go on.
          abandon();
          const error = /stack|recursion/.test(overflow.message) ? "stack overflow" : "out of memory";
          answer = JSON.stringify({ error: `InternalError: ${error}`, fatal: true });
        }
        if (raised) throw raised;
        return answer;
      },
      close() {
        try {
          if (!broken) for (const each of [run, context, runtime]) each.dispose();
        } catch {
          abandon();
        }
      },
    };
  }
}
