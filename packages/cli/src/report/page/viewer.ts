import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

const FIELD_OF_VIEW = 24;
/** Labels stand beside the subject. */
const SIDE_ROOM = 1.15;

/** Where the camera starts: in front, to the right and above, but more towards a broad face. */
function viewpoint(box: THREE.Box3): THREE.Vector3 {
  const size = box.getSize(new THREE.Vector3()).toArray();
  const mean = Math.cbrt(size[0] * size[1] * size[2]);
  const weights = size.map((length) => THREE.MathUtils.clamp((mean / length) ** 3, 0.8, 2.6));
  return new THREE.Vector3(0.45, -0.75, 0.48).multiply(new THREE.Vector3(...weights));
}

/** How far back the camera must stand for the corners of a box to be in the picture. */
function distanceToFit(camera: THREE.PerspectiveCamera, box: THREE.Box3): number {
  const half = box.getSize(new THREE.Vector3()).multiplyScalar(0.5);
  const toCamera = camera.quaternion.clone().invert();
  const slope = Math.tan(THREE.MathUtils.degToRad(FIELD_OF_VIEW / 2));
  const distances = Array.from({ length: 8 }, (_, corner) => {
    const signs = new THREE.Vector3(...[1, 2, 4].map((bit) => (corner & bit ? 1 : -1)));
    const { x, y, z } = signs.multiply(half).applyQuaternion(toCamera);
    return z + Math.max((SIDE_ROOM * Math.abs(x)) / camera.aspect, Math.abs(y)) / slope;
  });
  return Math.max(...distances);
}

/**
 * Shows a scene on a canvas, framing `subject`, for the user to turn and zoom. It draws only when
 * something changes; call the function that it returns after changing the scene.
 */
export function view(
  canvas: HTMLCanvasElement,
  scene: THREE.Scene,
  subject: THREE.Box3,
): () => void {
  const renderer = new THREE.WebGLRenderer({
    canvas,
    antialias: true,
    preserveDrawingBuffer: true,
  });
  renderer.setClearColor(0xffffff);
  renderer.setPixelRatio(Math.max(2, devicePixelRatio));

  const camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW, 1, 0.1, 50);
  camera.up.set(0, 0, 1);

  // The lights follow the camera and sum to about one, so that colours stay near the bar's.
  const lamp = new THREE.DirectionalLight(0xffffff, 0.66 * Math.PI);
  lamp.position.set(-0.45, 0.6, 1);
  camera.add(lamp, lamp.target);
  scene.add(camera, new THREE.AmbientLight(0xffffff, 0.42 * Math.PI));

  let pending = false;
  const render = (): void => {
    if (pending) return;
    pending = true;
    requestAnimationFrame(() => {
      pending = false;
      renderer.render(scene, camera);
    });
  };
  const controls = new OrbitControls(camera, canvas);
  subject.getCenter(controls.target);
  camera.position.copy(controls.target).add(viewpoint(subject));
  controls.update();
  controls.addEventListener("change", render);
  new ResizeObserver(() => {
    renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    camera.updateProjectionMatrix();
    camera.position
      .sub(controls.target)
      .setLength(distanceToFit(camera, subject))
      .add(controls.target);
    // Resizing has cleared the canvas, which would flash if this waited for the next frame.
    renderer.render(scene, camera);
  }).observe(canvas);
  return render;
}
