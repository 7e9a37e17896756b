// Lets Stop interrupt a running cell, on a host that sends no special headers.
//
// A busy worker hears no messages, so Pyodide expects a SharedArrayBuffer, which needs such headers.
// But it only ever reads item 0, and a getter will do. With each request the page gives a permit,
// which is the address of an empty blob. Stop revokes it, and the getter finds that it is gone.

const SIGINT = 2;
const LOOK_EVERY = 250; // milliseconds

function isRevoked(permit) {
  const request = new XMLHttpRequest();
  try {
    request.open("GET", permit, false);
    request.send();
    return false;
  } catch {
    return true;
  }
}

// Gives a function, with which Python names the permit to watch, or none.
export function allowInterrupts(pyodide) {
  let permit, nextLook;
  pyodide.setInterruptBuffer({
    get 0() {
      if (!permit || Date.now() < nextLook) return 0;
      const signal = isRevoked(permit) ? SIGINT : 0;
      nextLook = Date.now() + LOOK_EVERY;
      return signal;
    },
    set 0(_) {},
  });
  return (address) => {
    permit = address;
    nextLook = Date.now() + LOOK_EVERY;
  };
}
