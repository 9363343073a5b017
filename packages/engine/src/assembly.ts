/** The WebAssembly of ../assembly, in base 64. The build writes the module that has it. */
export declare const ASSEMBLY: string;
