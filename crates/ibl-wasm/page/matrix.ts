// A structure as an attribute-value matrix.

import type { Predicate, Structure } from "../js/index.js";
import { type Child, element } from "./dom.js";

/** A browser's layout gives up on elements that nest too deeply, and is slow on too many. */
const MAX_DEPTH = 30;
const MAX_VALUES = 3000;

export function matrix(structure: Structure): HTMLElement {
  return new Drawing().value(structure, 0);
}

function names(alternatives: string[]): HTMLElement {
  return element("span", "name", alternatives.join(" | "));
}

function call({ predicate, negated, operands }: Predicate): string {
  const shown = operands.map((operand) => {
    if ("call" in operand) {
      return call(operand.call);
    }
    return "path" in operand ? `^${operand.path}` : JSON.stringify(operand.string);
  });
  return `${negated ? "not " : ""}${predicate}(${shown.join(", ")})`;
}

class Drawing {
  #values = 0;

  value(node: Structure, depth: number): HTMLElement {
    const value = element("div", "value");
    this.#values += 1;
    if (depth > MAX_DEPTH || this.#values > MAX_VALUES) {
      value.append("…");
      return value;
    }
    if (node.tag !== undefined) {
      value.append(element("span", "shared", String(node.tag)));
    }
    for (const path of node.shared_with ?? []) {
      value.append(element("span", "shared", `^${path}`));
    }
    const statements = this.#statements(node, depth + 1);
    if (statements.length > 0) {
      value.append(element("div", "statements", ...statements));
    }
    if (!value.hasChildNodes()) {
      value.append("_");
    }
    return value;
  }

  #statements(node: Structure, depth: number): Child[] {
    const statements: Child[] = [];
    if (node.failure) {
      statements.push("⊥");
    }
    if (node.string !== undefined) {
      statements.push(element("span", "", '"', element("bdi", "", node.string), '"'));
    }
    for (const alternatives of [node.atoms, node.types]) {
      if (alternatives) {
        statements.push(names(alternatives));
      }
    }
    if (node.members) {
      statements.push(this.#list(node.members, node.rest, depth));
    }
    const elsewhere = (node.elsewhere ?? []).map(({ path, value }): [string, Structure] => [`^${path}`, value]);
    for (const features of [Object.entries(node.features ?? {}), elsewhere]) {
      if (features.length > 0) {
        statements.push(this.#features(features, depth));
      }
    }
    for (const alternatives of node.disjunctions?.slice(0, MAX_VALUES) ?? []) {
      statements.push(element("div", "alternatives", ...this.#separated(alternatives, "∨", depth)));
    }
    for (const predicate of node.waiting?.slice(0, MAX_VALUES) ?? []) {
      statements.push(element("span", "", `waiting ${call(predicate)}`));
    }
    return statements;
  }

  #features(features: [string, Structure][], depth: number): HTMLElement {
    const list = element("dl", "features");
    for (const [name, value] of features) {
      list.append(element("dt", "", name), element("dd", "", this.value(value, depth)));
      if (this.#values > MAX_VALUES) {
        break;
      }
    }
    return list;
  }

  #list(members: Structure[], rest: Structure | undefined, depth: number): HTMLElement {
    const shown = this.#separated(members, ",", depth);
    if (rest) {
      shown.push(element("span", "", "·"), this.value(rest, depth));
    }
    return element("div", "value", "⟨", ...shown, "⟩");
  }

  #separated(nodes: Structure[], separator: string, depth: number): Child[] {
    const shown: Child[] = [];
    for (const node of nodes) {
      shown.push(element("span", "", separator), this.value(node, depth));
      if (this.#values > MAX_VALUES) {
        break;
      }
    }
    return shown.slice(1);
  }
}
