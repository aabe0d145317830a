// The study as text, for the keys that have no field.
import { type Child, h } from '../dom.js';
import { type Draft, readDraft, studyText } from '../draft.js';
import { prose } from '../fields.js';
import { messageOf } from '../messages.js';
import { draft, edit, redraw } from '../state.js';

/** Text that could not be read stays in the box until the study changes in some other way. */
let refused: { of: Draft; text: string; message: string } | undefined;

function onchange({ target: { value: text } }: { target: HTMLTextAreaElement }): void {
  try {
    const study = readDraft(text, 'study.yaml');
    edit(() => study);
  } catch (error) {
    refused = { of: draft(), text, message: messageOf(error) };
    redraw();
  }
}

export function textTab(): Child {
  const pending = refused?.of === draft() ? refused : undefined;
  return [
    h(
      'p.note',
      {},
      prose('The forms write this file, and `voltfit fit study.yaml` runs it. Edits apply when you leave the box.'),
    ),
    pending && h('p.problem', { role: 'alert' }, prose(pending.message)),
    h('textarea', {
      'aria-label': 'Study file',
      spellcheck: 'false',
      value: pending?.text ?? studyText(draft()),
      onchange,
    }),
  ];
}
