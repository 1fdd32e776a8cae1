export function buildViewer(): { script: string; style: string };
